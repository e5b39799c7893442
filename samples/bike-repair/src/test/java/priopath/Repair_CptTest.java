// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
package priopath;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import priopath.driver.CptDeployment;
import priopath.driver.CptTests;

class Repair_CptTest extends CptTests {
  private static final String CASES = "src/test/resources/test-cases/repair.json";

  Repair_CptTest() {
    super(
        new CptDeployment("src/main/resources/repair.bpmn", "bike-repair")
            .with("src/test/resources/stand-ins/workshop.bpmn")
            .with("src/main/resources/inspection.form"));
  }

  @Test
  @Tag("low")
  @DisplayName("Over 300? yes, ends with Not repaired (tb30edac)")
  void tb30edac_over300YesEndsWithNotRepaired() {
    // The decision of "Price repair" gives a plain value.
    run.mockDecision("repair-price", 301);
    run.with("mechanic", "example-mechanic")
        .start()
        .waitsAt(INSPECT_BIKE)
        .assigns(INSPECT_BIKE, "example-mechanic");
    run.with("repairable", true).completeTask(INSPECT_BIKE);
    run.completeJob(OFFER_NEW_BIKE, "send-offer").ends().reaches(NOT_REPAIRED).skips(REPAIR_BIKE);
  }

  @Test
  @Tag("low")
  @DisplayName("Repairable? no, ends with Not repaired (ta5fa161)")
  void ta5fa161_repairableNoEndsWithNotRepaired() {
    run.play(CASES, "ta5fa161");
  }

  @Test
  @Tag("low")
  @DisplayName("Over 300? no, ends with Repaired (t99ce91d)")
  void t99ce91d_over300NoEndsWithRepaired() {
    // The decision of "Price repair" gives a plain value.
    run.mockDecision("repair-price", 300);
    run.with("mechanic", "example-mechanic")
        .start()
        .waitsAt(INSPECT_BIKE)
        .assigns(INSPECT_BIKE, "example-mechanic");
    run.with("repairable", true).completeTask(INSPECT_BIKE).waitsAt(REPAIR_BIKE);
    run.completeCall("workshop").ends().reaches(REPAIRED).skips(OFFER_NEW_BIKE);
  }

  // The ids of the elements, by their names.
  private static final String INSPECT_BIKE = "Task_1";
  private static final String OFFER_NEW_BIKE = "Task_4";
  private static final String NOT_REPAIRED = "End_2";
  private static final String REPAIR_BIKE = "Task_3";
  private static final String REPAIRED = "End_1";
}
