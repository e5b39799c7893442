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
  @DisplayName("Via Put up cot (ta847b02)")
  void ta847b02_viaPutUpCot() {
    // "Room booked"
    run.start("start").takes("start_ask").waitsAt("ask");
    // "Ask about guests"
    run.complete("ask")
        .with("children", 1)
        .with("dog", true)
        .takes("ask_extras", "extras_cot", "extras_bowl")
        .waitsAt("cot", "bowl");
    // "Put up cot"
    run.complete("cot").takes("cot_join").waitsAt("bowl");
    // "Put out bowl"
    run.complete("bowl").takes("bowl_join", "join_ready").reaches("ready").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Without Put up cot (t9b0913d)")
  void t9b0913d_withoutPutUpCot() {
    // "Room booked"
    run.start("start").takes("start_ask").waitsAt("ask");
    // "Ask about guests"
    run.complete("ask")
        .with("children", 0)
        .with("dog", false)
        .takes("ask_extras", "extras_join", "join_ready")
        .reaches("ready")
        .ends();
  }
}
