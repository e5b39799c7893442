# Written by priopath. The next run replaces this file.
Feature: Warehouse
  Covers all flows to depth 2.

  @low @process-warehouse
  Scenario: Order withdrawn during Pack goods, ends with Withdrawn (t71d527e)
    Given the process starts with "Pick goods"
    When "Pick goods" is done
    Then "Pack goods" is waiting
    When the event "Order withdrawn" happens
    Then "Pack goods" is cancelled
    When "Shelve goods" is done
    Then the process ends with "Withdrawn"

  @low @process-warehouse
  Scenario: Ends with Packed (t7ba8de6)
    Given the process starts with "Pick goods"
    When "Pick goods" is done
    And "Pack goods" is done
    Then the process ends with "Packed"

  @low @process-warehouse
  Scenario: Order withdrawn during Pick goods, ends with Withdrawn (t16602b9)
    Given the process starts with "Pick goods"
    Then "Pick goods" is waiting
    When the event "Order withdrawn" happens
    Then "Pick goods" is cancelled
    When "Shelve goods" is done
    Then the process ends with "Withdrawn"
