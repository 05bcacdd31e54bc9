import OpenAI from "openai";
import { zodFunction, zodResponsesFunction } from "openai/helpers/zod";
import { api, connection, model, prompt, report, weather, withTool } from "./turn.mjs";

const client = new OpenAI({ ...connection, maxRetries: 0 });
let text = "";

if (api === "chat") {
  await client.chat.completions
    .runTools({
      model,
      stream: true,
      messages: [{ role: "user", content: prompt }],
      tools: [zodFunction({ ...weather, function: weather.execute })],
    })
    .on("content", (delta) => (text += delta))
    .done();
} else {
  const tools = withTool ? [zodResponsesFunction(weather)] : [];
  let next = { input: prompt };
  do {
    const response = await client.responses
      .stream({ model, tools, ...next })
      .on("response.output_text.delta", ({ delta }) => (text += delta))
      .finalResponse();
    const calls = withTool ? response.output.filter(({ type }) => type === "function_call") : [];
    next = {
      previous_response_id: response.id,
      input: calls.map((call) => ({
        type: "function_call_output",
        call_id: call.call_id,
        output: weather.execute(call.parsed_arguments),
      })),
    };
  } while (next.input.length > 0);
}
report(text);
