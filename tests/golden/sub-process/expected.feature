# Written by priopath. The next run replaces this file.
Feature: Visa
  Covers all flows to depth 2.

  @low @process-visa
  Scenario: Passport valid? yes, ends with Granted (t7aab397)
    Given the process starts with "Visa asked"
    When "Check passport" is done:
      | Passport valid? | yes |
    Then the process ends with "Granted"

  @low @process-visa
  Scenario: Passport valid? no, ends with Refused (t7922aaf)
    Given the process starts with "Visa asked"
    When "Check passport" is done:
      | Passport valid? | no |
    Then the process reaches "Passport expired"
    And the process ends with "Refused"
    # "Check papers" has ended with an error.

  @low @process-visa
  Scenario: Timer A month during Check papers, ends with Closed (t8c5084c)
    Given the process starts with "Visa asked"
    Then "Check passport" is waiting
    When the timer "A month" runs out
    Then "Check passport" is cancelled
    And the process ends with "Closed"
