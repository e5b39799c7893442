# Written by priopath. The next run replaces this file.
Feature: Postage
  Covers all flows to depth 2.

  @low @process-postage
  Scenario: Via Book freight (t7ebe489)
    Given the process starts with "Parcel handed in"
    When "Weigh parcel" is done:
      | country | "NL"  |
      | urgent  | false |
      | weight  | 21    |
    Then the system does "Book freight"
    And the process ends with "Sent"

  @low @process-postage
  Scenario: Via Book courier (t4547863)
    Given the process starts with "Parcel handed in"
    When "Weigh parcel" is done:
      | country | "NL" |
      | urgent  | true |
      | weight  | 20   |
    Then the system does "Book courier"
    And the process ends with "Sent"

  @low @process-postage
  Scenario: Via Print stamp (t3c977bf)
    Given the process starts with "Parcel handed in"
    When "Weigh parcel" is done:
      | country | "NL"  |
      | urgent  | false |
      | weight  | 20    |
    Then the system does "Print stamp"
    And the process ends with "Sent"
