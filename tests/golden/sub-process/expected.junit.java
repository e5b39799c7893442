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
  @DisplayName("Passport valid? yes, ends with Granted (t7aab397)")
  void t7aab397_passportValidYesEndsWithGranted() {
    // Steered, as priopath finds no condition.
    run.steer("valid_out");
    // Steered, as priopath finds no condition.
    run.steer("valid_bad");
    // "Visa asked"
    run.start("start").takes("start_papers", "in_check").waitsAt("check");
    // "Check passport"
    run.complete("check")
        .takes("check_valid", "valid_out", "papers_granted")
        .reaches("out", "granted")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Passport valid? no, ends with Refused (t7922aaf)")
  void t7922aaf_passportValidNoEndsWithRefused() {
    // Steered, as priopath finds no condition.
    run.steer("valid_out");
    // Steered, as priopath finds no condition.
    run.steer("valid_bad");
    // "Visa asked"
    run.start("start").takes("start_papers", "in_check").waitsAt("check");
    // "Check passport"
    run.complete("check")
        .takes("check_valid", "valid_bad", "missing_refused")
        .reaches("bad", "refused")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Timer A month during Check papers, ends with Closed (t8c5084c)")
  void t8c5084c_timerAMonthDuringCheckPapersEndsWithClosed() {
    // "Visa asked"
    run.start("start").takes("start_papers", "in_check").waitsAt("check");
    // "A month"
    run.trigger("late").takes("late_closed").reaches("closed").ends();
  }
}
