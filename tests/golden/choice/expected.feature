# Written by priopath. The next run replaces this file.
Feature: Bicycle repair
  Covers all flows to depth 2.

  @low @process-bicycle-repair
  Scenario: Worth mending? yes, ends with Mended (tb36af54)
    Given the process starts with "Bicycle brought in"
    When "Look at bicycle" is done:
      | Worth mending? | yes |
    Then "Mend bicycle" is waiting
    When "Mend bicycle" is done
    Then the process ends with "Mended"

  @low @process-bicycle-repair
  Scenario: Worth mending? no, ends with Scrapped (t3261a11)
    Given the process starts with "Bicycle brought in"
    When "Look at bicycle" is done:
      | Worth mending? | no |
    Then the process ends with "Scrapped"
