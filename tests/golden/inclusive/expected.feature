# Written by priopath. The next run replaces this file.
Feature: Room extras
  Covers all flows to depth 2.

  @low @process-room-extras
  Scenario: Via Put up cot (ta847b02)
    Given the process starts with "Room booked"
    When "Ask about guests" is done:
      | children | 1    |
      | dog      | true |
    Then "Put up cot" is waiting
    And "Put out bowl" is waiting
    When "Put up cot" is done
    And "Put out bowl" is done
    Then the process ends with "Room ready"

  @low @process-room-extras
  Scenario: Without Put up cot (t9b0913d)
    Given the process starts with "Room booked"
    When "Ask about guests" is done:
      | children | 0     |
      | dog      | false |
    Then the process ends with "Room ready"
