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
  @DisplayName("From Count shelves to Order more (t2a861b6)")
  void t2a861b6_fromCountShelvesToOrderMore() {
    // "Month ends"
    run.start("start").takes("start_take", "in_count").waitsAt("count");
    // "Count shelves"
    run.complete("count")
        .takes("count_low", "seen_order", "low_out", "take_counted")
        .reaches("low", "out", "counted")
        .waitsAt("order");
    // "Order more"
    run.complete("order").takes("order_ordered").reaches("ordered").ends();
  }
}
