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
  @DisplayName("Ends with Served (t72649c1)")
  void t72649c1_endsWithServed() {
    run.start(MEAL_ORDERED).does(NOTE_ORDER).waitsAt(COOK_MEAL);
    run.complete(COOK_MEAL).reaches("served").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Guest cancels, ends with Refunded (t669283a)")
  void t669283a_guestCancelsEndsWithRefunded() {
    run.start(MEAL_ORDERED).does(NOTE_ORDER).waitsAt(COOK_MEAL);
    run.trigger(GUEST_CANCELS).does(REFUND_GUEST).reaches("refunded").ends();
  }

  // The ids of the elements, by their names.
  private static final String MEAL_ORDERED = "start";
  private static final String NOTE_ORDER = "note";
  private static final String COOK_MEAL = "cook";
  private static final String GUEST_CANCELS = "cancel";
  private static final String REFUND_GUEST = "refund";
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
    run.pin(GUEST_CANCELS).has("message", "cancel-meal");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String GUEST_CANCELS = "cancel";
}
