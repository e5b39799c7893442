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
  @DisplayName("Worth mending? yes, ends with Mended (tb36af54)")
  void tb36af54_worthMendingYesEndsWithMended() {
    // Steered, as priopath finds no condition.
    run.steer("fixable_mend");
    // Steered, as priopath finds no condition.
    run.steer("fixable_scrapped");
    // "Bicycle brought in"
    run.start("start").takes("start_look").waitsAt("look");
    // "Look at bicycle"
    run.complete("look").takes("look_fixable", "fixable_mend").waitsAt("mend");
    // "Mend bicycle"
    run.complete("mend").takes("mend_mended").reaches("mended").ends();
  }

  @Test
  @Tag("low")
  @DisplayName("Worth mending? no, ends with Scrapped (t3261a11)")
  void t3261a11_worthMendingNoEndsWithScrapped() {
    // Steered, as priopath finds no condition.
    run.steer("fixable_mend");
    // Steered, as priopath finds no condition.
    run.steer("fixable_scrapped");
    // "Bicycle brought in"
    run.start("start").takes("start_look").waitsAt("look");
    // "Look at bicycle"
    run.complete("look").takes("look_fixable", "fixable_scrapped").reaches("scrapped").ends();
  }
}
