// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
package priopath;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import priopath.driver.CptWiring;

class Repair_CptWiringTest {
  private final CptWiring run = new CptWiring("src/main/resources/repair.bpmn", "bike-repair");

  @Test
  @Tag("high")
  @Tag("wiring")
  void wiring() {
    run.pin(INSPECT_BIKE)
        .has("zeebe:formDefinition formId", "inspection")
        .has("zeebe:assignmentDefinition assignee", "=mechanic");
    run.pin(PRICE_REPAIR)
        .has("zeebe:calledDecision decisionId", "repair-price")
        .has("zeebe:calledDecision resultVariable", "price");
    run.pin(REPAIR_BIKE)
        .has("zeebe:calledElement processId", "workshop")
        .has("zeebe:calledElement propagateAllChildVariables", "true");
    run.pin(OFFER_NEW_BIKE).has("zeebe:taskDefinition type", "send-offer");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String INSPECT_BIKE = "Task_1";
  private static final String PRICE_REPAIR = "Task_2";
  private static final String REPAIR_BIKE = "Task_3";
  private static final String OFFER_NEW_BIKE = "Task_4";
}
