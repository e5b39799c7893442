# Written by priopath. The next run replaces this file.
Feature: Catering
  Covers all flows to depth 2.

  @low @process-catering
  Scenario: Ends with Served (t72649c1)
    Given the process starts with "Meal ordered"
    Then the system does "Note order"
    When "Cook meal" is done
    Then the process ends with "Served"

  @low @process-catering
  Scenario: Guest cancels, ends with Refunded (t669283a)
    Given the process starts with "Meal ordered"
    Then the system does "Note order"
    And "Cook meal" is waiting
    When the message "Guest cancels" arrives
    Then "Cook meal" is cancelled
    And the system does "Refund guest"
    And the process ends with "Refunded"
