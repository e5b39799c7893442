# Written by priopath. The next run replaces this file.
Feature: Two pages
  Covers all flows to depth 2.

  @low @process-two-pages
  Scenario: From Fill in form to File form (t8729e5a)
    Given the process starts with "Form handed out"
    When "Fill in form" is done
    Then the system does "File form"
    And the process ends with "Filed"
