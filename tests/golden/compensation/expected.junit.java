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
  @DisplayName("Take payment fails with Payment failed, ends with Not booked (teddaad7)")
  void teddaad7_takePaymentFailsWithPaymentFailedEndsWithNotBooked() {
    run.start(TICKET_WANTED)
        .does(HOLD_SEAT)
        .fails(TAKE_PAYMENT, JUnitRun.ANY_CODE)
        .does(FREE_SEAT)
        .inParallel()
        .inOrder(HOLD_SEAT, TAKE_PAYMENT)
        .reaches(UNDO_BOOKING, NOT_BOOKED)
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Booked (t1d2bd30)")
  void t1d2bd30_endsWithBooked() {
    run.start(TICKET_WANTED).does(HOLD_SEAT, TAKE_PAYMENT).reaches("booked").ends();
  }

  // The ids of the elements, by their names.
  private static final String TICKET_WANTED = "start";
  private static final String HOLD_SEAT = "seat";
  private static final String TAKE_PAYMENT = "pay";
  private static final String UNDO_BOOKING = "undo";
  private static final String FREE_SEAT = "free";
  private static final String NOT_BOOKED = "sorry";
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
    run.checkWiring();
  }
}
