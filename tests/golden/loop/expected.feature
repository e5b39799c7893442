# Written by priopath. The next run replaces this file.
Feature: Proofreading
  Covers all flows to depth 2.

  @low @process-proofreading
  Scenario: Write draft repeated (taaa9bfc)
    Given the process starts with "Text ordered"
    When "Write draft" is done
    And "Read draft" is done:
      | Good enough? | no |
    Then "Write draft" is waiting
    When "Write draft" is done
    And "Read draft" is done:
      | Good enough? | yes |
    Then the process ends with "Published"
