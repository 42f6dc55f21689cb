package io.hakes.server;

import static java.util.Objects.requireNonNull;

import io.hakes.core.app.Applications;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.filter.FilterApplication;
import io.hakes.gateway.GatewayApplication;
import io.hakes.refine.RefineApplication;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.web.server.PortInUseException;
import org.springframework.core.env.ConfigurableEnvironment;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/**
 * {@code hakes serve}: starts a standalone server, or one role of a cluster. Each flag only sets the Spring property of
 * the same name, so a flag, a property and a variable all have the same effect.
 */
@Command(
        name = "serve",
        description = "Runs a standalone server, or one role of a cluster.",
        sortOptions = false,
        footerHeading = "%n",
        footer = {
            "Each flag --x is also the property hakes.x and the variable HAKES_X.",
            "Any other Spring property can be given as --some.property=value,",
            "or in a file: --spring.config.import=/etc/hakes.yaml.",
            "Keys come from HAKES_API_KEY, HAKES_READ_KEY and HAKES_CLUSTER_KEY,",
            "or from the files that those names with _FILE added point to.",
            "",
            "Examples:",
            "  hakes serve --data /var/lib/hakes",
            "  hakes serve --role refine --shard 1 --port 8091 --redis redis://localhost"
        })
final class ServeCommand implements Runnable {
    private static final Pattern PROPERTY = Pattern.compile("--[a-z][\\w-]*\\.[^=]+=.*", Pattern.DOTALL);

    @Option(names = "--host", paramLabel = "ADDRESS", description = "Where to listen (default: 127.0.0.1).")
    @Nullable
    String host;

    @Option(names = "--port", paramLabel = "PORT", description = "0 picks a free one (default: 8080).")
    @Nullable
    Integer port;

    @Option(names = "--data", paramLabel = "DIR", description = "The data directory (default: ./data).")
    @Nullable
    String data;

    @Option(names = "--role", paramLabel = "ROLE", description = "standalone (the default), gateway, filter or refine.")
    @Nullable
    String role;

    @Option(names = "--redis", paramLabel = "URL", description = "The cluster's Redis.")
    @Nullable
    String redis;

    @Option(names = "--group", paramLabel = "N", description = "A filter worker's group, from 0.")
    @Nullable
    Integer group;

    @Option(names = "--shard", paramLabel = "N", description = "A refine worker's shard, from 0.")
    @Nullable
    Integer shard;

    @Option(names = "--advertise", paramLabel = "URL", description = "How other nodes reach this one.")
    @Nullable
    String advertise;

    @Option(names = "--insecure", description = "Allows listening beyond loopback without a key.")
    boolean insecure;

    @Unmatched
    List<String> properties = new ArrayList<>();

    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public void run() {
        String[] arguments = springArguments();
        ConfigurableEnvironment environment = Applications.environment(arguments);
        PropertyCheck.run(
                environment,
                warning -> requireNonNull(spec).commandLine().getErr().println("hakes: " + warning));
        String chosen = environment.getProperty("hakes.role", "standalone");
        refuseUnless(group == null || chosen.equals("filter"), "--group goes with --role filter");
        refuseUnless(shard == null || chosen.equals("refine"), "--shard goes with --role refine");
        refuseUnless(
                redis == null || !chosen.equals("standalone"), "--redis needs a --role; a standalone server uses none");
        refuseUnless(port == null || (port >= 0 && port <= 65_535), "--port must be from 0 to 65535");
        Consumer<String[]> application = switch (chosen) {
            case "standalone" -> Standalone::run;
            case "gateway" -> GatewayApplication::start;
            case "filter" -> FilterApplication::start;
            case "refine" -> RefineApplication::start;
            default -> throw usage("the role must be standalone, gateway, filter or refine, not '" + chosen + "'");
        };
        try {
            application.accept(arguments);
        } catch (RuntimeException e) {
            throw explained(e);
        }
    }

    private String[] springArguments() {
        properties.forEach(each -> refuseUnless(
                PROPERTY.matcher(each).matches(), "unknown argument '" + each.replaceFirst("(?s)=.*", "") + "'"));
        Stream<String> flags = requireNonNull(spec).commandLine().getParseResult().matchedOptions().stream()
                .map(option -> "--hakes." + option.longestName().substring(2) + "=" + option.getValue());
        return Stream.concat(flags, properties.stream()).toArray(String[]::new);
    }

    /** Rewrites a port conflict or a binding error, whose root cause does not say which port or property is meant. */
    private static RuntimeException explained(RuntimeException error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof PortInUseException taken) {
                return ErrorCode.UNAVAILABLE.because(
                        "port " + taken.getPort() + " is already in use; pick another with --port");
            }
            if (cause instanceof BindException binding) {
                return ErrorCode.INVALID_REQUEST.because(
                        "property " + binding.getName() + " is wrong: " + HakesException.describe(binding));
            }
        }
        return error;
    }

    private void refuseUnless(boolean fine, String problem) {
        if (!fine) {
            throw usage(problem);
        }
    }

    private CommandLine.ParameterException usage(String problem) {
        return new CommandLine.ParameterException(requireNonNull(spec).commandLine(), problem);
    }
}
