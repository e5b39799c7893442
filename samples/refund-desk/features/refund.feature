# Written by priopath. The next run replaces this file.
Feature: Refund
  Covers all high- and medium-priority flows to depth 2, and every other flow.

  @high @process-refund
  Scenario: Amount? large, ends with Money refunded (td1032af)
    Given the process starts with "Refund asked for"
    When "Enter request" is done:
      | days   | 30  |
      | amount | 101 |
    Then "Approve refund" is waiting
    When "Approve refund" is done
    Then the system does "Pay back"
    And the process ends with "Money refunded"

  @high @process-refund
  Scenario: Amount? small, ends with Money refunded (tb11fe1c)
    Given the process starts with "Refund asked for"
    When "Enter request" is done:
      | days   | 30  |
      | amount | 100 |
    Then the system does "Pay back"
    And the process ends with "Money refunded"

  @medium @process-refund
  Scenario: In time? no, ends with Refund refused (t4cf690c)
    Given the process starts with "Refund asked for"
    When "Enter request" is done:
      | days | 31 |
    Then the system does "Refuse refund"
    And the process ends with "Refund refused"
