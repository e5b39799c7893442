# Written by priopath. The next run replaces this file.
Feature: Prescription
  Covers all flows to depth 2.

  @high @process-prescription @role-chemist
  Scenario: Check dose (t95e65f3)
    Given the process starts with "Prescription in"
    # Compare the dose with the age on the card.
    When Chemist does "Check dose"
    Then the dose is marked as checked
    And the process reaches "Tell patient"
    # It sends "Ready" to Patient.
    # A message comes from Patient.
    When the message "Patient comes" arrives
    Then the process ends with "Handed over"
