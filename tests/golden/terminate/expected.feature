# Written by priopath. The next run replaces this file.
Feature: Auction
  Covers all flows to depth 2.

  @low @process-auction
  Scenario: Ends with Sold (t126997e)
    Given the process starts with "Lot opened"
    Then "Buy lot" is waiting
    And "An hour" is waiting
    When "Buy lot" is done
    Then the system does "Record sale"
    And the process ends with "Sold"
    # This end stops all that is still running.

  @low @process-auction
  Scenario: Ends with Unsold (t05fc11b)
    Given the process starts with "Lot opened"
    Then "Buy lot" is waiting
    And "An hour" is waiting
    When the timer "An hour" runs out
    Then "Buy lot" is cancelled
    And the process ends with "Unsold"
    # This end stops all that is still running.
