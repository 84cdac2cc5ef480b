// C++20 on top of the C SDK, without exceptions. Any service that has no wrapper here is called as in C.
#ifndef WASMRTI_HPP
#define WASMRTI_HPP

#include <initializer_list>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>

#include "wasmrti.h"
#include "wasmrti/encoding.hpp"

namespace hla {

using Time = hla_time;
using Names = std::initializer_list<const char *>;

inline Time now() { return hla_now(); }
inline hla_sending at(Time time) { return hla_at(time); }
inline hla_names names(const Names &list) { return {list.begin(), list.size()}; }

struct Error {
    hla_error kind;
    std::string message;
};

// Runs `calls` as HLA_TRY does, and returns the first error in them.
[[nodiscard]] std::optional<Error> attempt(auto &&calls) {
    hla_error kind = HLA_TRY(calls());
    if (kind == HLA_OK) return std::nullopt;
    return Error{kind, hla_error_message()};
}

// An attribute or a parameter with its data type: constexpr hla::Member<hla::Float64BE> altitude{"Altitude"}.
template <class Type> struct Member {
    const char *name;

    struct Setting {
        const char *name;
        Type::Value value;
        void add_to(hla_values *values) const { Type::put(hla_add(values, name), value); }
    };
    Setting operator()(Type::Value value) const { return {name, std::move(value)}; }
};

// The values of one message, for services that take a `hla_values *`.
class Values {
  public:
    template <class... Settings> explicit Values(const Settings &...settings) { (settings.add_to(&values_), ...); }
    Values(const Values &) = delete;
    Values &operator=(const Values &) = delete;
    ~Values() { hla_free_values(&values_); }
    hla_values *get() { return &values_; }

  private:
    hla_values values_{};
};

// A reflection, an interaction or a removal. Like all that it points to, it lasts until its callback returns.
struct Message : hla_message {
    Message(const hla_message *message) : hla_message(*message) {}
    bool is(const char *name) const { return hla_is(class_name, name); }

    // A value that is absent is an error.
    template <class Type> Type::Value operator[](Member<Type> member) const {
        return Type::get(hla_value(this, member.name));
    }
    template <class Type> std::optional<typename Type::Value> find(Member<Type> member) const {
        if (!hla_has(this, member.name)) return std::nullopt;
        return (*this)[member];
    }
};

inline void publish(const char *interaction) { hla_publish_interaction_class(interaction); }
inline void subscribe(const char *interaction) { hla_subscribe_interaction_class(interaction, nullptr); }
inline void publish(const char *object_class, Names attributes) {
    hla_publish_object_class_attributes(object_class, names(attributes));
}
inline void subscribe(const char *object_class, Names attributes) {
    hla_subscribe_object_class_attributes(object_class, names(attributes), nullptr);
}

// hla::send("Burnout", hla::at(now + 1), rocket("Ariane"))
hla_retraction send(const char *interaction, hla_sending sending, const auto &...settings) {
    return hla_send_interaction(interaction, Values(settings...).get(), sending);
}

// An instance that this federate registers. Destroying it deletes the instance, after its last update.
class Object {
  public:
    explicit Object(const char *object_class) : handle_(hla_register_object_instance(object_class, nullptr)) {}
    Object(const char *object_class, const char *name) : handle_(hla_reserve_and_register(object_class, name)) {}
    Object(Object &&other) noexcept : handle_(other.release()), last_(other.last_) {}
    Object &operator=(Object other) noexcept {
        std::swap(handle_, other.handle_);
        std::swap(last_, other.last_);
        return *this;
    }
    // An instance that is no longer this federate's to delete is left alone.
    ~Object() {
        if (!handle_ || hla_has_ended()) return;
        const hla_execution execution = hla_describe_execution();
        const Time room = HLA_FINAL_TIME - execution.time;
        const Time time = std::max(last_, execution.time + std::min(room, execution.lookahead));
        if (execution.regulating && HLA_TRY(hla_delete_object_instance(handle_, at(time))) == HLA_OK) return;
        HLA_TRY(hla_delete_object_instance(handle_, hla_untimed()));
    }

    hla_retraction update(hla_sending sending, const auto &...settings) {
        if (sending.timed) last_ = std::max(last_, sending.time);
        return hla_update_attribute_values(handle_, Values(settings...).get(), sending);
    }
    hla_object handle() const { return handle_; }
    // Lets the instance outlive this.
    hla_object release() { return std::exchange(handle_, 0); }

  private:
    hla_object handle_;
    Time last_ = 0;
};

// A committed region. Destroying it deletes the region, unless that is still in use.
class Region {
  public:
    struct Range {
        const char *dimension;
        uint64_t lower, upper;
    };
    explicit Region(std::initializer_list<Range> ranges) {
        std::vector<const char *> dimensions;
        for (const Range &range : ranges) dimensions.push_back(range.dimension);
        handle_ = hla_create_region({dimensions.data(), dimensions.size()});
        set(ranges);
    }
    Region(Region &&other) noexcept : handle_(std::exchange(other.handle_, 0)) {}
    Region &operator=(Region other) noexcept {
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Region() {
        if (handle_) HLA_TRY(hla_delete_region(handle_));
    }

    void set(std::initializer_list<Range> ranges) {
        for (const Range &range : ranges) hla_set_range_bounds(handle_, range.dimension, range.lower, range.upper);
        hla_commit_region_modifications(HLA_REGIONS(handle_));
    }
    hla_region handle() const { return handle_; }

  private:
    hla_region handle_ = 0;
};

// State transfer, as run.h describes it: of plain data, or of anything that an HLA data type describes.
template <class State> void keep_state(State &state) {
    static_assert(std::is_trivially_copyable_v<State>, "name the state's data type: hla::keep_state<Type>(state)");
    hla_keep_state(&state, sizeof state);
}
template <class Type> void keep_state(typename Type::Value &state) {
    using Value = Type::Value;
    hla_enable_state_transfer([](hla_encoder *to, void *kept) { Type::put(to, *static_cast<Value *>(kept)); },
                              [](hla_decoder *from, void *kept) { *static_cast<Value *>(kept) = Type::get(from); },
                              &state);
}

// A federate with one method per callback, named and typed as in HLA_CALLBACKS, except that a message is a Message.
// The public methods are those of run.h.
class Federate {
  public:
    virtual ~Federate() = default;

    void run() { hla_run(table()); }
    void run_event_driven() { hla_run_event_driven(table()); }
    void run_stepped(Time step) {
        hla_run_stepped(table(), step, [](Time now) { current_->on_step(now); });
    }
    bool advance_to(Time time) { return hla_advance_to(table(), time); }
    bool advance_to_next_message(Time limit = HLA_FINAL_TIME) { return hla_advance_to_next_message(table(), limit); }
    bool await_grant() { return hla_await_grant(table()); }
    bool synchronize(const char *label) { return hla_synchronize(table(), label); }
    size_t evoke(uint32_t most = UINT32_MAX, double seconds = HLA_FOREVER) { return hla_evoke(table(), most, seconds); }

  protected:
    virtual void on_step(Time) {}

#pragma push_macro("HLA_ABOUT_MESSAGE")
#undef HLA_ABOUT_MESSAGE
#define HLA_ABOUT_MESSAGE(X, kind, name) X(kind, name, (const Message &message), ())
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wunused-parameter"
#define HLA_METHOD(kind, name, parameters, arguments) \
    virtual void name parameters { hla_answer_by_default(HLA_ON_##kind); }
    HLA_CALLBACKS(HLA_METHOD)
#undef HLA_METHOD
#pragma clang diagnostic pop
#pragma pop_macro("HLA_ABOUT_MESSAGE")

  private:
    static inline Federate *current_ = nullptr;

    const hla_callbacks *table() {
#define HLA_FORWARD(kind, name, parameters, arguments) [](auto... values) -> void { current_->name(values...); },
        static const hla_callbacks callbacks{HLA_CALLBACKS(HLA_FORWARD)};
#undef HLA_FORWARD
        current_ = this;
        return &callbacks;
    }
};

} // namespace hla

#endif
