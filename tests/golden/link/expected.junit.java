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
  @DisplayName("From Fill in form to File form (t8729e5a)")
  void t8729e5a_fromFillInFormToFileForm() {
    // "Form handed out"
    run.start("start").takes("start_fill").waitsAt("fill");
    // "Fill in form"
    run.complete("fill")
        .does("file")
        .takes("fill_leave", "arrive_file", "file_filed")
        .reaches("filed")
        .ends();
  }
}
