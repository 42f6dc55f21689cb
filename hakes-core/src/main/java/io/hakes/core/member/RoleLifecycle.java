package io.hakes.core.member;

import java.util.Optional;

/**
 * The life cycle of a role in this process. {@link #join} is called once the web server is listening, {@link #leave}
 * before it stops listening, and {@link #close} last.
 */
public interface RoleLifecycle extends AutoCloseable {

    void join();

    /** Returns why the role is not ready for requests, or nothing if it is ready. */
    Optional<String> unreadiness();

    void leave();

    @Override
    void close();
}
