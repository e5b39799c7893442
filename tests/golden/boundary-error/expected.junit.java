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
  @DisplayName("Charge card fails with Card declined, ends with Unpaid (ta6172f0)")
  void ta6172f0_chargeCardFailsWithCardDeclinedEndsWithUnpaid() {
    // "Top-up asked"
    run.start("start")
        .fails("charge", "DECLINED")
        .takes("start_charge", "declined_call")
        .waitsAt("call");
    // "Call holder"
    run.complete("call").takes("call_unpaid").reaches("unpaid").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Topped up (t3540157)")
  void t3540157_endsWithToppedUp() {
    // "Top-up asked"
    run.start("start").does("charge").takes("start_charge", "charge_done").reaches("done").ends();
  }
}
