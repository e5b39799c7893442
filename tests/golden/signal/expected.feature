# Written by priopath. The next run replaces this file.
Feature: Launch
  Covers all flows to depth 2.

  @low @process-launch
  Scenario: From Stage release to Approve release (t164486a)
    Given the process starts with "Release built"
    Then "Approve release" is waiting
    And "Stage release" is waiting
    When "Stage release" is done
    Then "Go heard" is waiting
    When "Approve release" is done
    Then the process reaches "Go given"
    And the process ends with "Live"
