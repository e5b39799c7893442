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
  @DisplayName("From Sow seeds to Open valve (tdd7fb7b)")
  void tdd7fb7b_fromSowSeedsToOpenValve() {
    // "Season starts"
    run.start("start").takes("start_sow").waitsAt("sow");
    // "Sow seeds"
    run.complete("sow").with("moisture", 30).takes("sow_dry").waitsAt("dry");
    // "Soil is dry"
    run.trigger("dry")
        .with("moisture", 29)
        .does("water")
        .takes("dry_water", "water_done")
        .reaches("done")
        .ends();
  }
}
