# Written by priopath. The next run replaces this file.
Feature: Payroll
  Covers all flows to depth 2.

  @low @process-payroll
  Scenario: From Check timesheet to Pay salaries (t709a451)
    Given the process starts with "Month ends":
      | staff | ["example-staff"] |
    When "Check timesheet" is done
    And "Pay salaries" is done
    Then the process ends with "Paid"
