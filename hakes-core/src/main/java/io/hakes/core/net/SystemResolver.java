package io.hakes.core.net;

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
import reactor.core.scheduler.Schedulers;

/**
 * Looks names up as the operating system does, off the event loop. A container that is replaced comes back under its
 * name at a new address. Netty's own DNS client would keep the old one for as long as the record allows, which is ten
 * minutes under Docker, and would never read the hosts file again.
 */
public final class SystemResolver extends AddressResolverGroup<InetSocketAddress> {
    private static final String CACHE_SECONDS = "networkaddress.cache.ttl";
    private static final String FAILURE_CACHE_SECONDS = "networkaddress.cache.negative.ttl";

    /**
     * Has the JVM keep an answer for two seconds, and not thirty, unless the operator has chosen a time. The JVM reads
     * that setting once, at its first lookup. Only a new connection looks a name up, so this costs next to nothing.
     */
    public static void shortenTheJvmCache() {
        if (Security.getProperty(CACHE_SECONDS) == null && System.getProperty("sun.net.inetaddr.ttl") == null) {
            Security.setProperty(CACHE_SECONDS, "2");
            Security.setProperty(FAILURE_CACHE_SECONDS, "1");
        }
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
