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
  @DisplayName("Ends with Sold (t126997e)")
  void t126997e_endsWithSold() {
    // "Lot opened"
    run.start("start").takes("start_fork", "fork_buy", "fork_hour").waitsAt("buy", "hour");
    // "Buy lot"
    run.complete("buy").does("record").takes("buy_record", "record_sold").reaches("sold").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Ends with Unsold (t05fc11b)")
  void t05fc11b_endsWithUnsold() {
    // "Lot opened"
    run.start("start").takes("start_fork", "fork_buy", "fork_hour").waitsAt("buy", "hour");
    // "An hour"
    run.trigger("hour").takes("hour_closed").reaches("closed").ends();
  }
}
