package io.hakes.core.net;

import static java.util.Objects.requireNonNullElse;

import io.netty.resolver.AddressResolver;
import io.netty.resolver.AddressResolverGroup;
import io.netty.resolver.InetNameResolver;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Promise;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/**
 * A Netty address resolver that uses the operating system's name lookup, off the event loop. A container that is
 * replaced comes back under the same name at a new address. Netty's own DNS client would cache the old address for the
 * record's time to live, which is ten minutes under Docker, and would never read the hosts file again.
 */
public final class SystemResolver extends AddressResolverGroup<InetSocketAddress> {
    private static final String CACHE_SECONDS = "networkaddress.cache.ttl";
    private static final String FAILURE_CACHE_SECONDS = "networkaddress.cache.negative.ttl";

    /** What the JDK's own java.security file sets. An operator who sets the same value looks no different. */
    private static final String JDK_FAILURE_CACHE_SECONDS = "10";

    /**
     * Makes the JVM cache an address for two seconds instead of thirty, and a failure for one second instead of ten,
     * unless the operator has set that time. The JVM reads these settings once, at its first lookup. Only a new
     * connection resolves a name, so the cost is negligible.
     */
    public static void shortenTheJvmCache() {
        if (Security.getProperty(CACHE_SECONDS) == null && System.getProperty("sun.net.inetaddr.ttl") == null) {
            Security.setProperty(CACHE_SECONDS, "2");
        }
        Security.setProperty(
                FAILURE_CACHE_SECONDS,
                failureCacheSeconds(
                        Security.getProperty(FAILURE_CACHE_SECONDS),
                        System.getProperty("sun.net.inetaddr.negative.ttl")));
    }

    /** The JVM ignores the system property while the security property is set, so its value is copied over. */
    static String failureCacheSeconds(@Nullable String securityProperty, @Nullable String systemProperty) {
        return securityProperty != null && !securityProperty.equals(JDK_FAILURE_CACHE_SECONDS)
                ? securityProperty
                : requireNonNullElse(systemProperty, "1");
    }

    @Override
    protected AddressResolver<InetSocketAddress> newResolver(EventExecutor loop) {
        return new InetNameResolver(loop) {
            @Override
            protected void doResolve(String host, Promise<InetAddress> promise) {
                lookUp(host, promise, List::getFirst);
            }

            @Override
            protected void doResolveAll(String host, Promise<List<InetAddress>> promise) {
                lookUp(host, promise, all -> all);
            }
        }.asAddressResolver();
    }

    private static <T> void lookUp(String host, Promise<T> promise, Function<List<InetAddress>, T> choose) {
        if (NetUtil.createInetAddressFromIpAddressString(host) instanceof InetAddress literal) {
            promise.trySuccess(choose.apply(List.of(literal)));
            return;
        }
        Schedulers.boundedElastic().schedule(() -> {
            try {
                promise.trySuccess(choose.apply(List.of(InetAddress.getAllByName(host))));
            } catch (UnknownHostException | RuntimeException e) {
                promise.tryFailure(e);
            }
        });
    }
}
