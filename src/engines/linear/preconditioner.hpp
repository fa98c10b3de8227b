// The preconditioner on a device; kernels/linear/preconditioner.hpp explains it.
#pragma once

#include "engines/linear/channels.hpp"
#include "engines/linear/operator.hpp"

namespace enskog::linear {

template <class Device, class Real>
class Preconditioner {
 public:
  Preconditioner(const Storage<Device, Real>& storage, Convolver<Device, Real>& convolver,
                 const Operator<Device, Real>& enskog, const Problem& problem, const Basis& basis,
                 const Survey& survey, Field<Real> inverse_diagonal)
      : storage_(storage),
        convolver_(convolver),
        plan_(problem, basis, survey.mean_densities()),
        components_(problem.species_count() * basis.size()),
        inverse_diagonal_(inverse_diagonal),
        product_(enskog.sums()),
        tables_(convolver.tabulate(channel_weights(problem, survey))),
        channels_(storage.copy_of(plan_.channels)) {
    std::vector<ChannelPart<Real>> parts;
    for (const auto& [column, factor] : plan_.parts) parts.push_back({column, Real(factor)});
    parts_ = storage.copy_of(parts);
    for (int a = 0; a < problem.species_count(); ++a)
      storage.for_nodes(InvertDiagonal<Real>{enskog.rows(a), Real(streaming_scale(problem, a)),
                                             inverse_diagonal.from(a * basis.size())});
  }

  /// residual += factor other, and result = P^-1 residual. Returns their product.
  double apply(Field<Real> residual, double factor, Field<Real> other, Field<Real> result) {
    storage_.for_nodes(UpdateAndScale<Real>{residual, other, inverse_diagonal_, result, Real(factor),
                                            components_, product_.data});
    const int count = static_cast<int>(plan_.channels.size());
    for (int first = 0; first < count; first += plan_.batch) {
      const Channels<Real> some{channels_.field.data + first, std::min(plan_.batch, count - first),
                                parts_.field.data};
      convolver_.convolve(some.count, some.count, FeedChannels<Real>{some, residual},
                          WeighChannels<Real>{some, tables_.field},
                          CollectChannels<Real>{some, residual, inverse_diagonal_, result, product_.data});
    }
    return storage_.reduce(SumFields<Real, 1>{product_}).get()[0];
  }

 private:
  const Storage<Device, Real>& storage_;
  Convolver<Device, Real>& convolver_;
  ChannelPlan plan_;
  int components_;
  Field<Real> inverse_diagonal_, product_;
  Owned<Real> tables_;
  Owned<Channel> channels_;
  Owned<ChannelPart<Real>> parts_;
};

}  // namespace enskog::linear
