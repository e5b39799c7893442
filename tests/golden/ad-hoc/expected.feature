# Written by priopath. The next run replaces this file.
Feature: Research
  Covers all flows to depth 2.

  @low @process-research
  Scenario: From Read papers to Note answer (t170c23a)
    Given the process starts with "Question asked":
      | What is done in Dig? | Read papers   |
      | What is done in Dig? | Ask an expert |
    Then "Read papers" is waiting
    And "Ask an expert" is waiting
    When "Read papers" is done
    And "Ask an expert" is done
    And "Note answer" is done
    Then the process ends with "Answered"
