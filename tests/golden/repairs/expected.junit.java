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
  @DisplayName("Via Pack box (te2adb0a)")
  void te2adb0a_viaPackBox() {
    // Steered, as priopath finds no condition.
    run.steer("which_pack");
    // Steered, as priopath finds no condition.
    run.steer("which_join");
    // "Order in"
    run.start("start").takes("start_which", "which_pack").waitsAt("pack");
    // "Pack box"
    run.complete("pack").takes("pack_join", "join_ship").waitsAt("ship");
    // "Ship box"
    run.complete("ship").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Without Pack box (t9ad5d41)")
  void t9ad5d41_withoutPackBox() {
    // Steered, as priopath finds no condition.
    run.steer("which_pack");
    // Steered, as priopath finds no condition.
    run.steer("which_join");
    // "Order in"
    run.start("start").takes("start_which", "which_join", "join_ship").waitsAt("ship");
    // "Ship box"
    run.complete("ship").ends();
  }
}
