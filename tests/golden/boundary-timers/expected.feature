# Written by priopath. The next run replaces this file.
Feature: Expense
  Covers all flows to depth 2.

  @low @process-expense
  Scenario: Timer A week during Sign expense, ends with Lapsed (t58d0e1c)
    Given the process starts with "Expense filed"
    Then "Sign expense" is waiting
    When the timer "Two days" runs out
    Then the system does "Nudge manager"
    And "Sign expense" is waiting
    When the timer "A week" runs out
    Then "Sign expense" is cancelled
    And the process ends with "Lapsed"

  @low @process-expense
  Scenario: Ends with Signed (te4a168b)
    Given the process starts with "Expense filed"
    When "Sign expense" is done
    Then the process ends with "Signed"
