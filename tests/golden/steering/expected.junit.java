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
  @DisplayName("Hall free? yes, ends with Booked (t17f3711)")
  void t17f3711_hallFreeYesEndsWithBooked() {
    // Steered, as priopath has no data for "${calendar.isFree(execution)}".
    run.steer("free_book");
    // "Hall requested"
    run.start("start").takes("start_look").waitsAt("look");
    // "Look up calendar"
    run.complete("look")
        .does("book")
        .takes("look_free", "free_book", "book_booked")
        .reaches("booked")
        .ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Hall free? no, ends with Turned down (ta5d166e)")
  void ta5d166e_hallFreeNoEndsWithTurnedDown() {
    // Steered, as priopath has no data for "${calendar.isFree(execution)}".
    run.steer("free_book");
    // "Hall requested"
    run.start("start").takes("start_look").waitsAt("look");
    // "Look up calendar"
    run.complete("look").takes("look_free", "free_taken").reaches("taken").ends();
  }
}
