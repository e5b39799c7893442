# Written by priopath. The next run replaces this file.
Feature: Offer
  Covers all flows to depth 2.

  @low @process-offer
  Scenario: Reply, ends with Accepted (t0b2b590)
    Given the process starts with "Offer drafted"
    Then the system does "Send offer"
    And "Reply" is waiting
    And "A week" is waiting
    When the message "Reply" arrives
    Then the process ends with "Accepted"

  @low @process-offer
  Scenario: Timer A week, ends with Lapsed (tab5955a)
    Given the process starts with "Offer drafted"
    Then the system does "Send offer"
    And "Reply" is waiting
    And "A week" is waiting
    When the timer "A week" runs out
    Then the process ends with "Lapsed"
