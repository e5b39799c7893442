# Written by priopath. The next run replaces this file.
Feature: Concert
  Covers all flows to depth 2.

  @low @process-concert
  Scenario: Take payment fails with Payment failed, ends with Not booked (teddaad7)
    Given "Take payment" will fail with "Payment failed"
    And the process starts with "Ticket wanted"
    Then the system does "Hold seat"
    And the system does "Free seat"
    And the process ends with "Not booked"

  @low @process-concert
  Scenario: Ends with Booked (t1d2bd30)
    Given the process starts with "Ticket wanted"
    Then the system does "Hold seat"
    And the system does "Take payment"
    And the process ends with "Booked"
