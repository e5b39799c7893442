# Written by priopath. The next run replaces this file.
Feature: Greenhouse
  Covers all flows to depth 2.

  @low @process-greenhouse
  Scenario: From Sow seeds to Open valve (tdd7fb7b)
    Given the process starts with "Season starts"
    When "Sow seeds" is done:
      | moisture | 30 |
    And the event "Soil is dry" happens:
      | moisture | 29 |
    Then the system does "Open valve"
    And the process ends with "Watered"
