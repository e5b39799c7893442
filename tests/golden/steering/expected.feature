# Written by priopath. The next run replaces this file.
Feature: Hall booking
  Covers all flows to depth 2.

  @low @process-hall-booking
  Scenario: Hall free? yes, ends with Booked (t17f3711)
    Given the process starts with "Hall requested"
    # The data does not decide "Hall free?", so make this true: ${calendar.isFree(execution)}
    When "Look up calendar" is done:
      | Hall free? | yes |
    Then the calendar shows the month
    And the system does "Book hall"
    And the process ends with "Booked"

  @low @process-hall-booking
  Scenario: Hall free? no, ends with Turned down (ta5d166e)
    Given the process starts with "Hall requested"
    # The data does not decide "Hall free?", so make this false: ${calendar.isFree(execution)}
    When "Look up calendar" is done:
      | Hall free? | no |
    Then the calendar shows the month
    And the process ends with "Turned down"
