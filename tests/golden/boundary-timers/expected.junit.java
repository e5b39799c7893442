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
  @DisplayName("Timer A week during Sign expense, ends with Lapsed (t58d0e1c)")
  void t58d0e1c_timerAWeekDuringSignExpenseEndsWithLapsed() {
    run.start(EXPENSE_FILED).waitsAt(SIGN_EXPENSE);
    run.trigger(TWO_DAYS).does(NUDGE_MANAGER).reaches("nudged").waitsAt(SIGN_EXPENSE);
    run.trigger(A_WEEK).reaches("lapsed").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Signed (te4a168b)")
  void te4a168b_endsWithSigned() {
    run.start(EXPENSE_FILED).waitsAt(SIGN_EXPENSE);
    run.complete(SIGN_EXPENSE).reaches("signed").ends();
  }

  // The ids of the elements, by their names.
  private static final String EXPENSE_FILED = "start";
  private static final String SIGN_EXPENSE = "sign";
  private static final String TWO_DAYS = "day";
  private static final String NUDGE_MANAGER = "nudge";
  private static final String A_WEEK = "week";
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
    run.pin(TWO_DAYS).has("timeDuration", "P2D");
    run.pin(A_WEEK).has("timeDuration", "P7D");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String TWO_DAYS = "day";
  private static final String A_WEEK = "week";
}
