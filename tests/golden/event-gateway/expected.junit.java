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
  @DisplayName("Reply, ends with Accepted (t0b2b590)")
  void t0b2b590_replyEndsWithAccepted() {
    // "Offer drafted"
    run.start("start").does("send").takes("start_send", "send_wait").waitsAt("wait");
    // "Reply"
    run.trigger("reply").takes("wait_reply", "reply_won").reaches("won").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Timer A week, ends with Lapsed (tab5955a)")
  void tab5955a_timerAWeekEndsWithLapsed() {
    // "Offer drafted"
    run.start("start").does("send").takes("start_send", "send_wait").waitsAt("wait");
    // "A week"
    run.trigger("week").takes("wait_week", "week_lost").reaches("lost").ends();
  }
}
