package dev.sparkloop.runner.cluster;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;
import static dev.sparkloop.common.Reflect.type;

import com.grack.nanojson.JsonObject;

/** Spark's own master, over the port that jobs are submitted to. Its REST port is often off. */
final class Standalone implements ClusterWatch.Manager {
  private static final String MESSAGES = "org.apache.spark.deploy.DeployMessages$";
  private static final String SECURITY = "org.apache.spark.SecurityManager";

  private final String id;
  private final String[] addresses;
  private final Object rpc;
  private Object master;
  private Object workerUi;

  Standalone(String id, String url, Object conf) {
    this.id = id;
    addresses = url.substring("spark://".length()).split(",");
    call(conf, "set", "spark.rpc.askTimeout", "10s");
    call(conf, "set", "spark.rpc.lookupTimeout", "10s");
    Object[] arguments = new Object[type(SECURITY).getConstructors()[0].getParameterCount()];
    arguments[0] = conf;
    for (int i = 1; i < arguments.length; i++) {
      arguments[i] = call(module(SECURITY), "$lessinit$greater$default$" + (i + 1));
    }
    Object security = create(type(SECURITY), arguments);
    rpc =
        call(
            module("org.apache.spark.rpc.RpcEnv"),
            "create",
            "sparkloop",
            "localhost",
            0,
            conf,
            security,
            true);
  }

  @Override
  public void describe(JsonObject status) {
    Object answer = askActiveMaster();
    Object state = orNull(call(answer, "state"));
    Object exception = orNull(call(answer, "exception"));
    status.put("state", state == null ? null : state.toString());
    status.put("detail", exception == null ? null : exception.toString());
    Object workerId = orNull(call(answer, "workerId"));
    if (workerUi == null && workerId != null) {
      for (Object worker : list(call(ask(module(MESSAGES + "RequestMasterState")), "workers"))) {
        if (workerId.equals(call(worker, "id"))) {
          workerUi = call(worker, "webUiAddress");
        }
      }
    }
    status.put("logsUrl", workerUi);
  }

  @Override
  public void kill() {
    askActiveMaster();
    ask(create(type(MESSAGES + "RequestKillDriver"), id));
  }

  /** A master that stands by answers with an exception, and no driver. */
  private Object askActiveMaster() {
    Throwable failure = null;
    for (String address : addresses) {
      try {
        Object place =
            call(module("org.apache.spark.rpc.RpcAddress"), "fromSparkURL", "spark://" + address);
        master = call(rpc, "setupEndpointRef", place, "Master");
        Object answer = ask(create(type(MESSAGES + "RequestDriverStatus"), id));
        failure = (Throwable) orNull(call(answer, "exception"));
        if (failure == null || (Boolean) call(answer, "found")) {
          return answer;
        }
      } catch (Exception e) {
        failure = e;
      }
    }
    throw new IllegalStateException(failure);
  }

  private Object ask(Object message) {
    return call(master, "askSync", message, follow(module("scala.reflect.ClassTag"), "AnyRef"));
  }
}
