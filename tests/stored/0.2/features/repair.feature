# Written by priopath. The next run replaces this file.
Feature: Bicycle repair
  Covers all flows to depth 2.

  @low
  Scenario: Agreed? yes, ends with Repaired (tf83f98f)
    Given the process starts with "Bicycle handed in"
    When Mechanic does "Inspect bicycle"
    And Mechanic does "Work out price" with this data
      | variable | value |
      | cost     | 81    |
    And "Expensive?" is "yes"
    And Mechanic does "Ask customer" with this data
      | variable | value |
      | answer   | yes   |
    And "Agreed?" is "yes"
    And Mechanic does "Repair bicycle"
    And Mechanic does "Send bill"
    Then the process ends with "Repaired"

  @low
  Scenario: Expensive? no, ends with Repaired (tbf2e872)
    Given the process starts with "Bicycle handed in"
    When Mechanic does "Inspect bicycle"
    And Mechanic does "Work out price" with this data
      | variable | value |
      | cost     | 80    |
    And "Expensive?" is "no"
    And Mechanic does "Repair bicycle"
    And Mechanic does "Send bill"
    Then the process ends with "Repaired"

  @low
  Scenario: Timer No answer during Ask customer, ends with Returned as it was (ta36a6b4)
    Given the process starts with "Bicycle handed in"
    When Mechanic does "Inspect bicycle"
    And Mechanic does "Work out price" with this data
      | variable | value |
      | cost     | 81    |
    And "Expensive?" is "yes"
    And the timer "No answer" (P3D) runs out during "Ask customer"
    Then the process ends with "Returned as it was"

  @low
  Scenario: Agreed? no, ends with Returned as it was (t9e77c3a)
    Given the process starts with "Bicycle handed in"
    When Mechanic does "Inspect bicycle"
    And Mechanic does "Work out price" with this data
      | variable | value |
      | cost     | 81    |
    And "Expensive?" is "yes"
    And Mechanic does "Ask customer" with this data
      | variable | value |
      | answer   | no    |
    And "Agreed?" is "no"
    Then the process ends with "Returned as it was"
