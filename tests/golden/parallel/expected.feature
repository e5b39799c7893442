# Written by priopath. The next run replaces this file.
Feature: New colleague
  Covers all flows to depth 2.

  @low @process-new-colleague
  Scenario: From Create account to Greet colleague (t390f541)
    Given the process starts with "Contract signed"
    Then the system does "Create account"
    And "Find desk" is waiting
    And "Print badge" is waiting
    When "Find desk" is done
    And "Print badge" is done
    And "Greet colleague" is done
    Then the process ends with "Ready to work"
