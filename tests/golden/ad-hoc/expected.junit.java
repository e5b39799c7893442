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
  @DisplayName("From Read papers to Note answer (t170c23a)")
  void t170c23a_fromReadPapersToNoteAnswer() {
    // "Question asked"
    run.start("start").begins("read", "ask").takes("start_dig").waitsAt("read", "ask");
    // "Read papers"
    run.complete("read").waitsAt("ask");
    // "Ask an expert"
    run.complete("ask").takes("ask_note").waitsAt("note");
    // "Note answer"
    run.complete("note").takes("dig_done").reaches("done").ends();
  }
}
