# Written by priopath. The next run replaces this file.
Feature: Prescription
  Covers all flows to depth 2.

  @high
  Scenario: Check dose (t95e65f3)
    Given the process starts with "Prescription in"
    When Chemist does "Check dose"
    Then the dose is marked as checked
    And the process reaches "Tell patient"
    When the message "Patient comes" arrives
    Then the process ends with "Handed over"
