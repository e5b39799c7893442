# Written by priopath. The next run replaces this file.
Feature: Car wash
  Covers all flows to depth 2.

  @low @process-car-wash
  Scenario: Wash car repeated (tb638f6d)
    Given the process starts with "Wash car"
    When "Wash car" is done:
      | clean | false |
    Then "Wash car" is waiting
    When "Wash car" is done:
      | clean | true |
    Then "Dry car" is waiting
    And "Sweep floor" is waiting
    When "Dry car" is done
    And "Sweep floor" is done
    Then the process ends with "Done"
