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
  @DisplayName("Ends with Served (t72649c1)")
  void t72649c1_endsWithServed() {
    // "Meal ordered"
    run.start("start").does("note").takes("start_note", "note_cook").waitsAt("cook");
    // "Cook meal"
    run.complete("cook").takes("cook_served").reaches("served").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Guest cancels, ends with Refunded (t669283a)")
  void t669283a_guestCancelsEndsWithRefunded() {
    // "Meal ordered"
    run.start("start").does("note").takes("start_note", "note_cook").waitsAt("cook");
    // "Guest cancels"
    run.trigger("cancel")
        .does("refund")
        .takes("cancel_refund", "refund_refunded")
        .reaches("refunded")
        .ends();
  }
}
