package io.hakes.server.compat;

import io.hakes.core.http.EnvironmentKey;
import io.hakes.index.compat.Surface;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What scripts and configuration files rely on: commands, flags, properties and variables. */
final class SettingsSurface {
    private final Surface surface = new Surface();

    private SettingsSurface() {}

    static Surface ofCommands(CommandSpec root) {
        SettingsSurface settings = new SettingsSurface();
        settings.command(root.name(), root);
        return settings.surface;
    }

    static Surface ofProperties() throws ReflectiveOperationException {
        SettingsSurface settings = new SettingsSurface();
        var scanner = new ClassPathScanningCandidateComponentProvider(false);
        scanner.addIncludeFilter(new AnnotationTypeFilter(ConfigurationProperties.class));
        // The client's properties are an application's, and have a baseline of their own.
        scanner.addExcludeFilter(
                (type, _) -> type.getClassMetadata().getClassName().startsWith("io.hakes.client."));
        for (BeanDefinition found : scanner.findCandidateComponents("io.hakes")) {
            Class<?> type = Class.forName(found.getBeanClassName());
            settings.properties(
                    type.getAnnotation(ConfigurationProperties.class).value(), type);
        }
        Stream.of(EnvironmentKey.values()).forEach(key -> settings.surface.offers("HAKES_" + key + "_KEY", "text"));
        return settings.surface;
    }

    private void command(String name, CommandSpec command) {
        surface.offers(name, "command");
        for (OptionSpec option : command.options()) {
            if (!option.hidden()) {
                Stream.of(option.names()).forEach(flag -> argument(name, flag, option));
            }
        }
        command.positionalParameters().forEach(place -> argument(name, "argument " + place.index(), place));
        command.subcommands().forEach((word, sub) -> command(name + " " + word, sub.getCommandSpec()));
    }

    private void argument(String command, String label, ArgSpec argument) {
        String name = command + " " + label;
        values(name, argument.isMultiValue() ? argument.auxiliaryTypes()[0] : argument.type());
        if (argument.isPositional()) {
            // Or two arguments of one type could change places.
            surface.offers(name, argument.paramLabel());
        }
        if (argument.required()) {
            surface.demands(command, label);
        }
        if (argument.isMultiValue()) {
            surface.offers(name, "repeats");
        } else if (!argument.required() && argument.arity().max() > 0) {
            Object initial = argument.defaultValue() instanceof String given ? given : argument.initialValue();
            if (initial != null && !initial.toString().isEmpty()) {
                surface.offers(name, "default " + initial);
            }
        }
    }

    private void properties(String prefix, Class<?> type) {
        RecordComponent[] components = type.getRecordComponents();
        for (int i = 0; i < components.length; i++) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(components[i].getName());
            if (components[i].getType().isRecord()) {
                properties(name, components[i].getType());
                continue;
            }
            if (components[i].getGenericType() instanceof ParameterizedType map
                    && map.getRawType() == Map.class
                    && map.getActualTypeArguments()[1] instanceof Class<?> entry
                    && entry.isRecord()) {
                properties(name + ".NAME", entry);
                continue;
            }
            values(name, components[i].getType());
            if (type.getDeclaredConstructors()[0].getParameters()[i].getAnnotation(DefaultValue.class)
                    instanceof DefaultValue given) {
                surface.offers(name, "default " + String.join(",", given.value()));
            }
        }
    }

    /** Says what a user may type, and not which class holds it. */
    private void values(String name, Class<?> declared) {
        Class<?> type = ClassUtils.resolvePrimitiveIfNecessary(declared);
        if (type.isEnum()) {
            Stream.of(type.getEnumConstants())
                    .forEach(value ->
                            surface.offers(name, "value " + value.toString().toLowerCase(Locale.ROOT)));
        } else if (type == Integer.class || type == Long.class) {
            surface.offers(name, "integer");
        } else if (Stream.of(Boolean.class, Double.class, Duration.class, DataSize.class)
                .anyMatch(type::equals)) {
            surface.offers(name, type.getSimpleName().toLowerCase(Locale.ROOT));
        } else {
            surface.offers(name, "text");
        }
    }
}
