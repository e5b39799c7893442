# Written by priopath. The next run replaces this file.
Feature: Unfinished drawing
  Covers all flows to depth 2.

  @low @process-unfinished-drawing
  Scenario: Via Pack box (te2adb0a)
    Given the process starts with "Order in":
      | Packed already? | on to Pack box |
    Then "Pack box" is waiting
    When "Pack box" is done
    And "Ship box" is done
    Then the process ends

  @low @process-unfinished-drawing
  Scenario: Without Pack box (t9ad5d41)
    Given the process starts with "Order in":
      | Packed already? | on to Ship box |
    Then "Ship box" is waiting
    When "Ship box" is done
    Then the process ends
