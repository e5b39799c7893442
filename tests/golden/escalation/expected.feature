# Written by priopath. The next run replaces this file.
Feature: Stocktaking
  Covers all flows to depth 2.

  @low @process-stocktaking
  Scenario: From Count shelves to Order more (t2a861b6)
    Given the process starts with "Month ends"
    When "Count shelves" is done
    Then the process reaches "Stock low"
    And the process reaches "Counted"
    When "Order more" is done
    Then the process ends with "Ordered"
