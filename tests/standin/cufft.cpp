// The functions of cuFFT, on the stand-in machine.
#include <algorithm>
#include <cstdint>
#include <cstring>

#include "machine.hpp"
#include "plan.hpp"

namespace {

struct PlanState {
  int gpu;
  standin::Plan plan;
  bool allocates_itself = true;
  cudaStream_t stream = nullptr;
  void* work = nullptr;
  long work_block = 0;  ///< Tells the work area from a later block at the same address.
};

std::map<cufftHandle, std::shared_ptr<PlanState>>& plans() {
  static auto* const all = new std::map<cufftHandle, std::shared_ptr<PlanState>>();
  return *all;
}

cufftResult refuse(const std::string& rule) {
  standin::machine().refuse(rule);
  return CUFFT_INVALID_VALUE;
}

cufftResult call_cufft(const char* function, const std::function<cufftResult()>& body) {
  standin::Machine& machine = standin::machine();
  const std::lock_guard lock(machine.mutex);
  if (!machine.fails(function)) return body();
  return static_cast<cufftResult>(static_cast<int>(machine.setting("cufft_status", CUFFT_INTERNAL_ERROR)));
}

cufftResult with_plan(const char* function, cufftHandle handle,
                      const std::function<cufftResult(PlanState&)>& body) {
  return call_cufft(function, [&] {
    if (!plans().contains(handle)) return refuse("a plan that does not exist");
    PlanState& state = *plans()[handle];
    return state.gpu == standin::current_gpu() ? body(state) : refuse("a plan of a GPU that is not selected");
  });
}

cufftResult describe(standin::Plan& plan, int rank, const long long* n, const long long* inembed,
                     long long istride, long long idist, const long long* onembed, long long ostride,
                     long long odist, cufftType type, long long batch, std::size_t* work_bytes) {
  plan.type = type;
  plan.size = {n, n + rank};
  plan.batch = batch;
  plan.in = {{inembed, inembed + rank}, istride, idist};
  plan.out = {{onembed, onembed + rank}, ostride, odist};
  if (!plan.flaw().empty()) return refuse(plan.flaw());
  *work_bytes = plan.work_bytes();
  return CUFFT_SUCCESS;
}

/// Pointers are checked when the transform runs, which may be long after a graph has recorded it.
void run(const std::weak_ptr<PlanState>& recorded, void* data, int direction) {
  const auto state = recorded.lock();
  if (!state) return;
  const standin::Arena& arena = standin::machine().arena(state->gpu);
  if (state->work_block == 0 ||
      arena.block_with(state->work, state->plan.work_bytes()) != state->work_block) {
    refuse("a work area that is missing, short or freed");
  } else if (arena.block_with(data, state->plan.data_bytes()) == 0) {
    refuse("a transform outside the GPU's memory");
  } else if (!ENSKOG_STANDIN_IS_IDLE) {
    std::memset(state->work, 0xff, std::min(state->plan.work_bytes(), state->plan.data_bytes()));
    if (!state->plan.execute(data, direction)) refuse("a spectrum that is not Hermitian");
  }
}

cufftResult execute(const char* function, cufftHandle handle, cufftType type, void* in, void* out,
                    int direction) {
  return with_plan(function, handle, [&](PlanState& state) {
    if (state.plan.size.empty() || state.plan.type != type)
      return refuse("a plan that is not made, or of another type");
    if (state.allocates_itself) return refuse("a work area that the memory estimate cannot know");
    if (in != out || reinterpret_cast<std::uintptr_t>(in) % state.plan.complex_bytes() != 0)
      return refuse("data that are misaligned, or not in place");
    ++standin::machine().counts["launches"];
    const std::weak_ptr<PlanState> recorded = plans()[handle];
    const cudaError_t status =
        standin::machine().enqueue(state.stream, "transforms", [=] { run(recorded, in, direction); });
    return status == cudaSuccess ? CUFFT_SUCCESS : CUFFT_INVALID_VALUE;
  });
}

}  // namespace

cufftResult cufftGetVersion(int* version) {
  return call_cufft(__func__, [&] {
    *version = 0;
    return CUFFT_SUCCESS;
  });
}

cufftResult cufftCreate(cufftHandle* handle) {
  return call_cufft(__func__, [&] {
    static cufftHandle last = 0;
    *handle = ++last;
    plans()[last] = std::make_shared<PlanState>(PlanState{standin::current_gpu()});
    ++standin::machine().objects;
    return CUFFT_SUCCESS;
  });
}

cufftResult cufftDestroy(cufftHandle plan) {
  const std::lock_guard lock(standin::machine().mutex);
  const cufftResult status = with_plan(__func__, plan, [](PlanState& /*state*/) { return CUFFT_SUCCESS; });
  standin::machine().objects -= static_cast<int>(plans().erase(plan));
  return status;
}

cufftResult cufftSetAutoAllocation(cufftHandle plan, int autoAllocate) {
  return with_plan(__func__, plan, [&](PlanState& state) {
    if (!state.plan.size.empty()) return refuse("a setting that comes after the plan");
    state.allocates_itself = autoAllocate != 0;
    return CUFFT_SUCCESS;
  });
}

cufftResult cufftSetStream(cufftHandle plan, cudaStream_t stream) {
  return with_plan(__func__, plan, [&](PlanState& state) {
    state.stream = stream;
    return CUFFT_SUCCESS;
  });
}

cufftResult cufftSetWorkArea(cufftHandle plan, void* workArea) {
  return with_plan(__func__, plan, [&](PlanState& state) {
    state.work = workArea;
    state.work_block = standin::machine().arena(state.gpu).block_with(workArea, 1);
    return CUFFT_SUCCESS;
  });
}

cufftResult cufftMakePlanMany64(cufftHandle plan, int rank, long long* n, long long* inembed,
                                long long istride, long long idist, long long* onembed, long long ostride,
                                long long odist, cufftType type, long long batch, std::size_t* workSize) {
  return with_plan(__func__, plan, [&](PlanState& state) {
    if (!state.plan.size.empty()) return refuse("making a plan twice");
    return describe(state.plan, rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch,
                    workSize);
  });
}

cufftResult cufftGetSizeMany64(cufftHandle plan, int rank, long long* n, long long* inembed,
                               long long istride, long long idist, long long* onembed, long long ostride,
                               long long odist, cufftType type, long long batch, std::size_t* workSize) {
  return with_plan(__func__, plan, [&](PlanState& /*state*/) {
    standin::Plan unmade;
    return describe(unmade, rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch, workSize);
  });
}

cufftResult cufftExecR2C(cufftHandle plan, cufftReal* idata, cufftComplex* odata) {
  return execute(__func__, plan, CUFFT_R2C, idata, odata, CUFFT_FORWARD);
}

cufftResult cufftExecC2R(cufftHandle plan, cufftComplex* idata, cufftReal* odata) {
  return execute(__func__, plan, CUFFT_C2R, idata, odata, CUFFT_INVERSE);
}

cufftResult cufftExecC2C(cufftHandle plan, cufftComplex* idata, cufftComplex* odata, int direction) {
  return execute(__func__, plan, CUFFT_C2C, idata, odata, direction);
}

cufftResult cufftExecD2Z(cufftHandle plan, cufftDoubleReal* idata, cufftDoubleComplex* odata) {
  return execute(__func__, plan, CUFFT_D2Z, idata, odata, CUFFT_FORWARD);
}

cufftResult cufftExecZ2D(cufftHandle plan, cufftDoubleComplex* idata, cufftDoubleReal* odata) {
  return execute(__func__, plan, CUFFT_Z2D, idata, odata, CUFFT_INVERSE);
}

cufftResult cufftExecZ2Z(cufftHandle plan, cufftDoubleComplex* idata, cufftDoubleComplex* odata,
                         int direction) {
  return execute(__func__, plan, CUFFT_Z2Z, idata, odata, direction);
}
