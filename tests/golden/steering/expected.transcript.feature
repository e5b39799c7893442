# Written by priopath. The next run replaces this file.
Feature: Hall booking
  Covers all flows to depth 2.

  @low
  Scenario: Hall free? yes, ends with Booked (t17f3711)
    Given the process starts with "Hall requested"
    When "Look up calendar" is done
    Then the calendar shows the month
    When "Hall free?" is "yes"
    And "Book hall" is done
    Then the process ends with "Booked"

  @low
  Scenario: Hall free? no, ends with Turned down (ta5d166e)
    Given the process starts with "Hall requested"
    When "Look up calendar" is done
    Then the calendar shows the month
    When "Hall free?" is "no"
    Then the process ends with "Turned down"
