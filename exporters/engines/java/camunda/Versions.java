package priopath.driver;

import java.lang.reflect.Method;
import org.camunda.bpm.engine.impl.cfg.ProcessEngineConfigurationImpl;

/** The calls that not every version of the engine has. */
final class Versions {
  private Versions() {}

  /** Since 7.20 the engine refuses a model with no time to live for its history. */
  static void allowNoTimeToLive(ProcessEngineConfigurationImpl configuration) {
    try {
      Method enforce =
          configuration.getClass().getMethod("setEnforceHistoryTimeToLive", boolean.class);
      enforce.invoke(configuration, false);
    } catch (NoSuchMethodException older) {
      // It asks for none.
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }
}
