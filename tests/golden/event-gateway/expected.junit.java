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
  @DisplayName("Reply, ends with Accepted (t0b2b590)")
  void t0b2b590_replyEndsWithAccepted() {
    run.start(OFFER_DRAFTED).does(SEND_OFFER).waitsAt("wait");
    // "Reply"
    run.trigger("reply").reaches(ACCEPTED).ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Timer A week, ends with Lapsed (tab5955a)")
  void tab5955a_timerAWeekEndsWithLapsed() {
    run.start(OFFER_DRAFTED).does(SEND_OFFER).waitsAt("wait");
    run.trigger(A_WEEK).reaches(LAPSED).ends();
  }

  // The ids of the elements, by their names.
  private static final String OFFER_DRAFTED = "start";
  private static final String SEND_OFFER = "send";
  private static final String ACCEPTED = "won";
  private static final String A_WEEK = "week";
  private static final String LAPSED = "lost";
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
    run.pin("reply").has("message", "offer-reply");
    run.pin(A_WEEK).has("timeDuration", "P7D");
    run.checkWiring();
  }

  // The ids of the elements, by their names.
  private static final String A_WEEK = "week";
}
