package io.hakes.core.app;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.http.AccessPolicy;
import io.hakes.index.file.DirectoryLock;
import io.hakes.index.kernel.Kernels;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Logs a process's version, role, data directory and address once it has started, and the beginning and the end of its
 * shutdown.
 */
final class LifecycleLog implements ApplicationListener<ApplicationContextEvent> {
    private static final Logger LOG = LoggerFactory.getLogger(LifecycleLog.class);

    private final ConfigurableApplicationContext context;
    private final String name;
    private volatile boolean started;

    private LifecycleLog(ConfigurableApplicationContext context, String name) {
        this.context = context;
        this.name = name;
    }

    /**
     * Registers the listener. Call this before the context has any bean: beans are destroyed in reverse order, so the
     * last line is then logged after all the others have closed.
     */
    static void addTo(ConfigurableApplicationContext context, String name) {
        LifecycleLog log = new LifecycleLog(context, name);
        context.addApplicationListener(log);
        ((DefaultSingletonBeanRegistry) context.getBeanFactory()).registerDisposableBean("lifecycleLog", log::stopped);
    }

    @Override
    public void onApplicationEvent(ApplicationContextEvent event) {
        // A separate management port has a context of its own, whose events come here too.
        if (!event.getApplicationContext().equals(context)) {
            return;
        }
        if (event instanceof ContextRefreshedEvent) {
            started = true;
            describe();
        } else if (event instanceof ContextClosedEvent && started) {
            LOG.info("Stopping: the requests under way may finish, and jobs are stopped");
        }
    }

    private void describe() {
        HakesProperties properties = context.getBean(HakesProperties.class);
        String role = switch (name) {
            case "hakes-gateway" -> "a gateway";
            case "hakes-filter" -> "a worker of " + StreamId.label(Role.FILTER, properties.group());
            case "hakes-refine" -> "a worker of " + StreamId.label(Role.REFINE, properties.shard());
            default -> "a standalone server";
        };
        boolean hasData = context.getBeanNamesForType(DirectoryLock.class).length > 0;
        LOG.info(
                "HAKES {} has started as {}, with {} and the {} kernel",
                Release.version(),
                role,
                hasData ? "its data in " + properties.dataDirectory().normalize() : "no data folder",
                Kernels.get().name());
        LOG.info(
                context.getBean(AccessPolicy.class).isOpen()
                        ? "Keys are off: whoever can connect may read and change everything. To turn them on, set"
                                + " HAKES_API_KEY, and in a cluster HAKES_CLUSTER_KEY too"
                        : "Keys are on");
        NodeAddress address = context.getBean(NodeAddress.class);
        LOG.info("{} is listening on {}", name, address.listening());
        if (!address.get().equals(address.listening())) {
            LOG.info("It advertises the address {}", address.get());
        }
    }

    private void stopped() {
        if (started) {
            LOG.info("Stopped");
        }
    }
}
