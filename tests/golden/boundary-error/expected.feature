# Written by priopath. The next run replaces this file.
Feature: Top-up
  Covers all flows to depth 2.

  @low @process-top-up
  Scenario: Charge card fails with Card declined, ends with Unpaid (ta6172f0)
    Given "Charge card" will fail with "Card declined"
    And the process starts with "Top-up asked"
    Then "Call holder" is waiting
    When "Call holder" is done
    Then the process ends with "Unpaid"

  @low @process-top-up
  Scenario: Ends with Topped up (t3540157)
    Given the process starts with "Top-up asked"
    Then the system does "Charge card"
    And the process ends with "Topped up"
