# Written by priopath. The next run replaces this file.
Feature: Meter reading
  Covers all flows to depth 2.

  @low @process-meter-reading
  Scenario: Starts with Customer phones (t2d599fa)
    Given the process starts with "Customer phones"
    When "Enter reading" is done
    Then the process ends with "Stored"

  @low @process-meter-reading
  Scenario: Starts with New year (tf838e51)
    Given the process starts with "New year"
    When "Enter reading" is done
    Then the process ends with "Stored"
