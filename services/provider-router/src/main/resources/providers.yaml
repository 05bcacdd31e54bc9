# Every provider that Talaria knows. Profile.java explains the fields.
providers:
  - id: custom
    aliases: [ollama, local, vllm, llamacpp]
    api_mode: chat_completions
    base_url_variable: OPENAI_BASE_URL
    key_variable: OPENAI_API_KEY

  - id: openai
    aliases: [openai-api]
    api_mode: chat_completions
    base_url: https://api.openai.com/v1
    key_variable: OPENAI_API_KEY
    disabled_by: OPENAI_BASE_URL
    default_model: gpt-5.4
    quirks: [max_completion_tokens]

  - id: openrouter
    api_mode: chat_completions
    base_url: https://openrouter.ai/api/v1
    base_url_variable: OPENROUTER_BASE_URL
    key_variable: OPENROUTER_API_KEY
    default_model: openai/gpt-5.4
    headers: {X-Title: Talaria}

# Sizes in tokens, by how a model's name starts after any "vendor/". The longest prefix wins, and a
# family has the sizes of its smallest current member.
models:
  - {prefix: "", context_window: 128000, max_output_tokens: 16384}
  - {prefix: gpt-4.1, context_window: 1047576, max_output_tokens: 32768}
  - {prefix: gpt-5, context_window: 400000, max_output_tokens: 128000}
  - {prefix: o3, context_window: 200000, max_output_tokens: 100000}
  - {prefix: o4, context_window: 200000, max_output_tokens: 100000}
  - {prefix: claude, context_window: 200000, max_output_tokens: 32000}
  - {prefix: gemini, context_window: 1048576, max_output_tokens: 65536}
