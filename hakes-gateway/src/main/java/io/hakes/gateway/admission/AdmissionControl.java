package io.hakes.gateway.admission;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.route.LimitProperties;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.netty.Connection;

/**
 * Limits the number of requests in progress, and the memory that their bodies and responses take. It is a WebFlux
 * filter, and routes that bypass WebFlux call {@link #admit} themselves. Thread-safe.
 *
 * <p>A large body is read only as fast as memory is granted for it, and reserves little more than has arrived. Small
 * bodies and responses have a separate budget, so that a bulk load cannot keep searches waiting.
 *
 * <p>Only a tiny body is parsed on the event loop. While a loop is busy parsing, a flood of requests waits in its
 * sockets, where it can be neither counted nor refused.
 */
public final class AdmissionControl implements WebFilter, AutoCloseable {
    /** Large enough for a search with 1,536 dimensions in base64. */
    private static final int TINY_BODY = 10 << 10;

    private static final int SMALL_BODY = 64 << 10;
    private static final Pattern RESTORE = Pattern.compile("/v1/collections/[^/]+/restore");

    private static final Pattern JOB_EVENTS = Pattern.compile("/v1/jobs/[^/]+/events");

    /** The heap that a response takes, as objects and then as JSON, as a multiple of its stored size. */
    private static final int RESPONSE_GROWTH = 4;

    /** The heap that a large body takes, as a multiple of its size: "0," is two bytes of JSON and four of a vector. */
    private static final int BODY_GROWTH = 2;

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

    private final LimitProperties limits;
    private final RequestQueues queues;
    private final MemoryBudget largeBodies = new MemoryBudget(LimitProperties.HEAP_SHARE);
    private final MemoryBudget everythingElse = new MemoryBudget(2 * LimitProperties.HEAP_SHARE);

    /** Limits the streams of job events. They last long and do almost no work, so they do not count as requests. */
    private final Semaphore streams;

    /** One thread for each core. More would take CPU time from the event loops. */
    private final Scheduler parsers =
            Schedulers.newParallel("hakes-parse", Runtime.getRuntime().availableProcessors(), true);

    /** Large bodies have as many threads of their own, so that a bulk load holds up no search. */
    private final Scheduler largeParsers = Schedulers.fromExecutorService(Executors.newFixedThreadPool(
            Runtime.getRuntime().availableProcessors(),
            Thread.ofPlatform().name("hakes-large-parse-", 0).daemon().factory()));

    public AdmissionControl(LimitProperties limits) {
        this.limits = limits;
        queues = new RequestQueues(limits.requests(), System::nanoTime);
        streams = new Semaphore(limits.requests());
    }

    /** Charges a response's points to the request's memory until the response has been sent, or fails with 429. */
    public static <T> Mono<T> hold(T answer, Collection<StoredPoint> points) {
        return hold(answer, points.stream().mapToLong(StoredPoint::bytes).sum());
    }

    /** Charges a response whose points have a stored size of {@code bytes} in the same way. */
    public static <T> Mono<T> hold(T answer, long bytes) {
        return Mono.deferContextual(
                request -> request.get(Admitted.class).hold(bytes) ? Mono.just(answer) : Mono.error(shortOfMemory()));
    }

    /**
     * Reserves memory, until the request ends, for data that it is about to derive from its body, or fails with 429.
     */
    public static Mono<Void> reserve(long bytes) {
        return Mono.deferContextual(request -> request.get(Admitted.class).reserve(bytes));
    }

    /**
     * Runs a request if there is capacity for it, or fails with 429 or 413.
     *
     * @param declared the declared length of its body, or -1 if it has none
     * @param encoding how the body is compressed. The size limit and the memory budget also apply after decompression
     * @param connection supplies the request's Reactor Netty connection
     * @param request is given the body, which is read only as fast as memory is granted for it
     */
    public Mono<Void> admit(
            String path,
            long declared,
            ContentEncoding encoding,
            Flux<DataBuffer> body,
            Supplier<Connection> connection,
            Function<Flux<DataBuffer>, Mono<Void>> request) {
        return Mono.using(
                () -> new Admitted(path, declared, connection),
                admitted -> request.apply(admitted.meter(body, encoding))
                        .doOnSuccess(_ -> admitted.served = true)
                        .contextWrite(context -> context.put(Admitted.class, admitted)),
                Admitted::end);
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        // A health probe must succeed under overload, or the node would be restarted. A restore is a stream of any
        // length, which is read as it is consumed and has its own limit.
        String path = exchange.getRequest().getPath().value();
        if (path.startsWith("/actuator/")
                || (path.endsWith("/restore") && RESTORE.matcher(path).matches())) {
            return chain.filter(exchange);
        }
        if (path.endsWith("/events") && JOB_EVENTS.matcher(path).matches()) {
            return Mono.using(this::openStream, _ -> chain.filter(exchange), Semaphore::release);
        }
        ServerHttpRequest request = exchange.getRequest();
        Supplier<Connection> connection = () -> ServerHttpRequestDecorator.getNativeRequest(request);
        ContentEncoding encoding = ContentEncoding.of(request.getHeaders().getOrEmpty(HttpHeaders.CONTENT_ENCODING));
        return admit(
                path, request.getHeaders().getContentLength(), encoding, request.getBody(), connection, admitted -> {
                    ServerHttpRequest metered = new ServerHttpRequestDecorator(request) {
                        @Override
                        public Flux<DataBuffer> getBody() {
                            return admitted;
                        }
                    };
                    return chain.filter(exchange.mutate().request(metered).build());
                });
    }

    @Override
    public void close() {
        parsers.dispose();
        largeParsers.dispose();
    }

    private Semaphore openStream() {
        if (!streams.tryAcquire()) {
            throw ErrorCode.OVERLOADED.because(limits.requests() + " streams of job events are open already");
        }
        return streams;
    }

    private static HakesException shortOfMemory() {
        return ErrorCode.OVERLOADED.because("other requests hold the memory that this one needs");
    }

    /** One admitted request: its place in its queue, and the memory that it has borrowed. */
    private final class Admitted {
        private final long declared;
        private final Supplier<Connection> connection;
        private final RequestQueues.Place place;
        private final MemoryBudget.Loan small = everythingElse.loan();
        private final MemoryBudget.Loan large = largeBodies.loan();

        private volatile boolean served;
        private volatile boolean hasLargeResponse;

        Admitted(String path, long declared, Supplier<Connection> connection) {
            if (declared > limits.body().toBytes()) {
                throw limits.bodyTooLarge();
            }
            this.declared = declared;
            this.connection = connection;
            place = queues.join(path);
        }

        Flux<DataBuffer> meter(Flux<DataBuffer> unread, ContentEncoding encoding) {
            Flux<DataBuffer> received = meter(unread);
            return encoding == ContentEncoding.IDENTITY
                    ? received
                    : meterLarge(
                            encoding.unpack(
                                    received, Math.toIntExact(limits.body().toBytes())),
                            -1);
        }

        private Flux<DataBuffer> meter(Flux<DataBuffer> unread) {
            Flux<DataBuffer> body = BodyReadTimeout.limit(unread);
            if (declared >= 0 && declared <= SMALL_BODY) {
                Flux<DataBuffer> admitted =
                        Flux.defer(() -> small.tryAdd(RESPONSE_GROWTH * declared) ? body : Flux.error(shortOfMemory()));
                return declared <= TINY_BODY ? admitted : endOnParsers(admitted, () -> declared);
            }
            return meterLarge(body, declared);
        }

        private Flux<DataBuffer> meterLarge(Flux<DataBuffer> body, long length) {
            BodyMeter meter = new BodyMeter(large, length < 0 ? limits.body().toBytes() : length);
            return endOnParsers(body.concatMap(meter::admit, 0), () -> meter.received);
        }

        /**
         * Completes a body on other threads, because it is parsed on the thread that signals its end. Its size chooses
         * them, and that of a chunked or compressed body is known only then.
         */
        private Flux<DataBuffer> endOnParsers(Flux<DataBuffer> body, LongSupplier size) {
            return body.concatWith(Mono.defer(() ->
                    Mono.<DataBuffer>empty().subscribeOn(size.getAsLong() <= SMALL_BODY ? parsers : largeParsers)));
        }

        Mono<Void> reserve(long bytes) {
            if (bytes <= SMALL_BODY) {
                return small.tryAdd(BODY_GROWTH * bytes) ? Mono.empty() : Mono.error(shortOfMemory());
            }
            return large.add(BODY_GROWTH * bytes).timeout(LONGEST_WAIT, Mono.error(AdmissionControl::shortOfMemory));
        }

        boolean hold(long answerBytes) {
            boolean lent = small.tryAdd(RESPONSE_GROWTH * answerBytes);
            hasLargeResponse = lent && answerBytes > SMALL_BODY;
            return lent;
        }

        void end() {
            if (hasLargeResponse) {
                // Keep the memory until the response is sent. A request ends earlier, when Reactor Netty gets it.
                var _ = ResponseWriteTimeout.awaitSent(connection.get())
                        .doFinally(_ -> small.close())
                        .subscribe();
            } else {
                small.close();
            }
            large.close();
            place.leave(served);
        }
    }

    /** Borrows memory for one body as it arrives. */
    private static final class BodyMeter {

        private final MemoryBudget.Loan large;
        private final long longest;
        private long received;
        private long allowed = SMALL_BODY;

        BodyMeter(MemoryBudget.Loan large, long longest) {
            this.large = large;
            this.longest = longest;
        }

        /** Borrows ahead in steps that double, so that few buffers have to wait for the budget. */
        private Mono<DataBuffer> admit(DataBuffer part) {
            received += part.readableByteCount();
            if (received <= allowed) {
                return Mono.just(part);
            }
            long step = Math.min(2 * received, longest) - allowed;
            allowed += step;
            return large.add(BODY_GROWTH * step)
                    .timeout(LONGEST_WAIT, Mono.error(AdmissionControl::shortOfMemory))
                    .doOnError(_ -> DataBufferUtils.release(part))
                    .doOnCancel(() -> DataBufferUtils.release(part))
                    .then(Mono.fromSupplier(() -> part));
        }
    }
}
