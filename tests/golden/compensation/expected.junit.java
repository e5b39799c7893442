// Written by priopath. The next run replaces this file.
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
    // "Ticket wanted"
    run.start("start")
        .does("seat")
        .fails("pay", JUnitRun.ANY_CODE)
        .does("free")
        .takes("start_seat", "seat_pay", "failed_undo", "undo_sorry")
        .reaches("undo", "sorry")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Booked (t1d2bd30)")
  void t1d2bd30_endsWithBooked() {
    // "Ticket wanted"
    run.start("start")
        .does("seat", "pay")
        .takes("start_seat", "seat_pay", "pay_booked")
        .reaches("booked")
        .ends();
  }
}
