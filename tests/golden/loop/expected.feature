# Written by priopath. The next run replaces this file.
Feature: Proofreading
  Covers all flows to depth 2.

  @low
  Scenario: From Write draft to Read draft (taaa9bfc)
    Given the process starts with "Text ordered"
    When "Write draft" is done
    And "Read draft" is done:
      | Good enough? | no |
    Then "Write draft" is waiting
    When "Write draft" is done
    And "Read draft" is done:
      | Good enough? | yes |
    Then the process ends with "Published"
