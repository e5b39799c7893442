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
  @Tag("high")
  @DisplayName("Check dose (t95e65f3)")
  void t95e65f3_checkDose() {
    // "Prescription in"
    run.start("start").takes("start_check").waitsAt("check");
    // "Check dose"
    run.complete("check").takes("check_tell", "tell_pick").reaches("tell").waitsAt("pick");
    // "Patient comes"
    run.trigger("pick").takes("pick_done").reaches("done").ends();
  }
}
