// Answers for compare.rs. Each line of input is a pattern and then names, in hexadecimal UTF-8, split by commas.
// Each line of output is `invalid`, or a letter for each name: y, n, or ! where Java itself throws.

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

public class Answer {
    public static void main(String[] args) throws IOException {
        var output = new StringBuilder().append(Runtime.version().feature()).append('\n');
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; output.append('\n')) {
            String[] fields = line.split(",", -1);
            try {
                Pattern pattern = Pattern.compile(decode(fields[0]));
                for (int index = 1; index < fields.length; index++) output.append(answer(pattern, decode(fields[index])));
            } catch (PatternSyntaxException error) {
                output.append("invalid");
            }
        }
        System.out.print(output);
    }

    static char answer(Pattern pattern, String name) {
        try {
            return pattern.matcher(name).matches() ? 'y' : 'n';
        } catch (RuntimeException | StackOverflowError error) {
            return '!';
        }
    }

    static String decode(String field) {
        return new String(HexFormat.of().parseHex(field), StandardCharsets.UTF_8);
    }
}
