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
  @DisplayName("Timer A week during Sign expense, ends with Lapsed (t58d0e1c)")
  void t58d0e1c_timerAWeekDuringSignExpenseEndsWithLapsed() {
    // "Expense filed"
    run.start("start").takes("start_sign").waitsAt("sign");
    // "Two days"
    run.trigger("day")
        .does("nudge")
        .takes("day_nudge", "nudge_nudged")
        .reaches("nudged")
        .waitsAt("sign");
    // "A week"
    run.trigger("week").takes("week_lapsed").reaches("lapsed").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Signed (te4a168b)")
  void te4a168b_endsWithSigned() {
    // "Expense filed"
    run.start("start").takes("start_sign").waitsAt("sign");
    // "Sign expense"
    run.complete("sign").takes("sign_signed").reaches("signed").ends();
  }
}
