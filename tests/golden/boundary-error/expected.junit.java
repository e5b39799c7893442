// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class PTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("low")
  @DisplayName("Charge card fails with Card declined, ends with Unpaid (ta6172f0)")
  void ta6172f0_chargeCardFailsWithCardDeclinedEndsWithUnpaid() {
    run.start(TOP_UP_ASKED).fails(CHARGE_CARD, "DECLINED").waitsAt(CALL_HOLDER);
    run.complete(CALL_HOLDER).reaches("unpaid").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Topped up (t3540157)")
  void t3540157_endsWithToppedUp() {
    run.start(TOP_UP_ASKED).does(CHARGE_CARD).reaches(TOPPED_UP).ends();
  }

  // The ids of the elements, by their names.
  private static final String TOP_UP_ASKED = "start";
  private static final String CHARGE_CARD = "charge";
  private static final String CALL_HOLDER = "call";
  private static final String TOPPED_UP = "done";
}

// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class P_WiringTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("high")
  @Tag("wiring")
  void wiring() {
    run.pin(CARD_DECLINED).has("error", "DECLINED");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String CARD_DECLINED = "declined";
}
